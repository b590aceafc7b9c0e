"""`python -m controller` is `gaugectl`."""

import sys

from controller.cli.main import main

sys.exit(main())
