"""The network tool: total-station work, GNSS vectors and levelling, adjusted together."""
