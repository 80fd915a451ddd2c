"""``python -m optimalcutpoints_py`` is the ``optimalcutpoints`` command."""

from optimalcutpoints_py.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
