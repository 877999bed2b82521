"""The transformation tool's site calibration."""
