"""The schema defines every tab, column and setting once.

The reader, the template and docs/inputs.md are all made from it. Each column and
setting is a constant named after its heading, such as `schema.MAX_INCOME`. The rest of
the package uses these constants as keys, so that mypy finds a mistyped name.
"""

from . import pickling
from .choices import *
from .firm_columns import *
from .keys import *
from .parameters import *
from .plan_columns import *
from .settings import *
from .sizes import *
from .tabs import *
from .types import *

pickling.register()
