"""Mocks of Excel, for xlwings' real Windows and Mac back ends to run on.

`model` is Excel itself, under the names that VBA and COM use. It is built from `parts`,
`ranges` and `worksheet`. `windows` and `mac` stand in for pywin32 and appscript, and
add each platform's habits. `vba` runs a workbook's own macro on the model.

In the model, members with a capital are Excel's own, and the rest are for tests. Rows
and columns count from one, and a place is a row and a column.
"""

from .mac import Mac
from .windows import Windows

PLATFORMS = (Windows, Mac)
