"""Working with other libraries. Importing this loads none of them."""

from moarchive.interop._pymoo import PymooArchive
from moarchive.problems._pymoo import from_pymoo

__all__ = ["PymooArchive", "from_pymoo"]
