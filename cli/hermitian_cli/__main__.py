import sys

from hermitian_cli.main import main

sys.exit(main())
