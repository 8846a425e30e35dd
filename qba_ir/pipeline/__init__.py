"""From a program to a target's circuit: plugins, the pass driver, lowering and estimates."""
