"""How clerks cut forenames short."""

_PAIRS = """Alexander Alexr, Andrew Andw, Archibald Archd, Benjamin Benjn, Catherine Cathe, Charles Chas,
    Christopher Christr, Daniel Danl, Edward Edwd, Elizabeth Elizth, Frederick Fredk, George Geo, Henry Hy, James Jas,
    John Jno, Joseph Jos, Margaret Margt, Richard Richd, Robert Robt, Samuel Saml, Thomas Thos, William Wm"""
CLERKS_FORMS = dict(map(str.split, _PAIRS.lower().split(",")))
"""Each name's short form, in small letters."""
