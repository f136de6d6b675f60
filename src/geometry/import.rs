//! Models from OBJ and glTF files.
