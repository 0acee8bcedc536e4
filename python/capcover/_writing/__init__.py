"""From a report to files. Each format renders to bytes; `outputs` alone touches the disk."""
