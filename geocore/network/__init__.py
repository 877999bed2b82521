"""Control networks: total-station work, GNSS vectors and levelling, adjusted together. Private."""
