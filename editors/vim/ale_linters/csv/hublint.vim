call hublint#Define('csv')
