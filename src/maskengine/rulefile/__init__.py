"""From the text of a rule file to its checked tree, with every fault reported."""
