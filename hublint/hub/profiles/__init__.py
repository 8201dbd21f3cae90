"""Profiles: what a hub states only in prose. `built_in/` holds those that come with hublint."""
