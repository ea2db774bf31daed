package format

// formats are tried in turn. Text that none recognises is delimited text.
var formats = []Format{}
