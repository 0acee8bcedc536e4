"""``python -m capcover``."""

import sys

from capcover._cli import main

sys.exit(main())
