"""``python -m stabrad``."""

import sys

from stabrad._cli.main import main

if __name__ == "__main__":
    sys.exit(main())
