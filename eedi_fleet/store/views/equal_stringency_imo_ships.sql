SELECT *, NULL::DOUBLE AS size FROM ({scaled_verdicts}) WHERE against_imo
