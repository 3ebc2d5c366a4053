-- Compiled SQL names these indexes, so their names are part of the format.

CREATE INDEX object_by_kind ON object (kind);

-- Both cover a link's whole row, and their order lets GROUP BY stream.
CREATE INDEX link_by_source ON link (kind, source, target);
CREATE INDEX link_by_target ON link (kind, target, source);

CREATE INDEX object_by_value ON object_value (attribute, value);
CREATE INDEX link_by_value ON link_value (attribute, value);
