"""The public classes and functions. Users import them from `symred` itself.

A user's arguments come in. Each function checks them, calls the layers below, and wraps the plain
record that those return in a class that can be printed, saved and plotted. Most files have one such
function and its class; read `simulate` first, and then `derive` with its `result`.

The other files are not public: `exportable` has the methods `render`, `save` and `module` that the
classes share, `modules` imports generated source, `recipe` keeps the arguments of a derivation, and
`states_options` checks those of `states`.
"""
