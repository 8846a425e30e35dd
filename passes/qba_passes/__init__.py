"""The built-in passes, one to a module. The core finds them through entry points."""
