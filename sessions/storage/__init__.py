"""Files on disk: reading TOML as people leave it, locks and durable saves."""
