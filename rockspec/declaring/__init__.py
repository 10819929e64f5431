"""How a key, a family of kinds and a result field are declared. It knows no engineering."""
