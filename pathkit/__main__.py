"""``python -m pathkit`` is the ``pathkit`` command."""

from pathkit.cli import main

if __name__ == "__main__":
    main()
