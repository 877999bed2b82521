"""Local geoids: surfaces through N = h − H, their choice and their outliers. Private."""
