"""One module per subcommand.

Each has `register(subparsers)`, which sets a `handler` that takes the parsed arguments. Heavy
imports go inside the handler, so that `sylvian --help` answers at once.
"""
