"""Validates, decodes and cleans untrusted run-length images.

    report = rleguard.validate(data, strict=True, formats=["bmp"])
    if not report:
        print(report.verdict, [finding.code for finding in report.findings])

validate(), images() and clean() run in this process. Client does the same checks in a sandboxed
one. rleguard.pillow makes Image.open use rleguard.
"""
from ._client import Client
from ._library import Image, clean, images, validate
from ._native import VERSION
from ._options import CleanOptions, Options
from ._report import Cleaned, Finding, Refused, Report

__all__ = ["CleanOptions", "Cleaned", "Client", "Finding", "Image", "Options", "Refused", "Report",
           "clean", "images", "validate"]
__version__ = VERSION

# Tracebacks and pickles name the package, so that its private modules can change.
for _name in __all__:
    globals()[_name].__module__ = __name__
