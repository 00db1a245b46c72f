"""``python -m matrob`` is the ``matrob`` command."""

from matrob.cli import main

if __name__ == "__main__":
    main()
