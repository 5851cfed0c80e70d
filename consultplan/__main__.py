"""`python -m consultplan` is the same as the `consultplan` command."""

from .cli import main

raise SystemExit(main())
