"""All that a plugin may use beside the public API. It may change with any release, as the plugins do."""
