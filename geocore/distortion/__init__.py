"""What a fit leaves in its residuals: smooth distortion and scatter, and the errors to expect from them. Private."""
