"""The version, which the package metadata also takes from here."""

VERSION = "0.3.0"
