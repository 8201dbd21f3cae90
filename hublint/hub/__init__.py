"""What a hub asks for: one model, a loader for each kind of config, and TOML profiles."""
