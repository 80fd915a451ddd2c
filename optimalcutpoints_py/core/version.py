"""The release number of both packages."""

VERSION = "1.0.0"
