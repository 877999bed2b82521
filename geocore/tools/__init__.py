"""One function per tool: it reads the inputs, computes, and describes the outcome as a report. Private."""
