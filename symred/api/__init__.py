"""The public classes and functions. Users import them from `symred` itself."""
