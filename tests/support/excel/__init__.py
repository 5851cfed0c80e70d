"""Mocks of Excel, for xlwings' real Windows and Mac back ends to run on.

`model` is Excel itself, under the names that VBA and COM use. `windows` and `mac` stand in for pywin32 and appscript
and add each platform's habits. `vba` runs a workbook's own macro on the model.
"""

from .mac import Mac
from .windows import Windows

PLATFORMS = (Windows, Mac)
