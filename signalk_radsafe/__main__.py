import sys

from signalk_radsafe.cli import main

sys.exit(main())
