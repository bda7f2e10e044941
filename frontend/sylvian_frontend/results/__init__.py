"""Result views. An analysis's figures are in the folder of its name, which defines `View`."""
