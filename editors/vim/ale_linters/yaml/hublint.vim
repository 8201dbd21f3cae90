call hublint#Define('yaml')
