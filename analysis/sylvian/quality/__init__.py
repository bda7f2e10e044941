"""Whether a recording is any good, and a compact copy of it to look at.

`assess` reads the recording and writes a store. Reading that store (`store`, `excerpts`), ranking
and marking need no MNE, so a web process can do them.
"""
