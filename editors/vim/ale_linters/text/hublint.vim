call hublint#Define('text')
