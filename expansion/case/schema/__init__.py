"""Every key of `case.toml`, as it stands in one year with its scenario applied."""
