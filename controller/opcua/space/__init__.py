"""The address space: static nodes read from NodeSets, and instances made from their types on use."""
