"""`python -m beatpath`."""

import sys

from beatpath.cli import main

if __name__ == "__main__":
    sys.exit(main())
