call hublint#Define('toml')
