"""`python -m qba_ir` is the `qba` command."""

import sys

from qba_ir.cli import main

sys.exit(main())
