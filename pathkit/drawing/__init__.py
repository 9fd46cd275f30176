"""Pictures of paths and other objects, as text, SVG, TikZ, PNG or PDF.

>>> print(draw("uuddud"))
 /\\
/  \\/\\

Any object can be drawn if its ``panel()`` method returns a :class:`Panel`.
"""

from pathkit.drawing.picture import Picture, draw
from pathkit.drawing.shapes import GUIDE, INK, Area, Dot, Label, Line, Panel

__all__ = ["GUIDE", "INK", "Area", "Dot", "Label", "Line", "Panel", "Picture", "draw"]
