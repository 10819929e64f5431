"""The agencies' text formats. Each module has a `NAME`, and the functions `recognises` and `read`."""

from rockspec.files.records.formats import (
    afad,
    cosmos,
    csmip,
    cwb,
    esm,
    geonet,
    knet,
    knet_csv,
    peer,
    smc,
    unam,
    volume1,
)

FORMATS = (cosmos, geonet, csmip, volume1, smc, esm, knet, knet_csv, cwb, unam, afad, peer)
