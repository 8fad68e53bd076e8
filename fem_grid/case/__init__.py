"""The typed, frozen description of a job, the same from Python and from TOML."""
