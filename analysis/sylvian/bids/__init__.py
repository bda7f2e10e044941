"""Write recordings as a de-identified BIDS dataset.

`plan` decides what goes where and opens no file. `dataset.write_dataset` carries a plan out.
"""
