call hublint#Define('json')
