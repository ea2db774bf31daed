package field

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

// respellings bring the rarer forms of a stamp to a usual one.
var respellings = []struct {
	form  *regexp.Regexp
	usual string
}{
	// JavaScript names the zone after its offset.
	{regexp.MustCompile(`^(.+[+-]\d{4}) \(\D+\)$`), "$1"},
	// Cisco and Twilio put the time before the date.
	{regexp.MustCompile(`^[*.]?(\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: [AP]M)?(?: [A-Z]{3,4})?),? ([^:]+\d{4}|\d{4}[^:]+)$`), "$2 $1"},
	// Oracle, Finland and the names of files do without colons. With two parts only, 14.05 may be a value beside a date.
	{regexp.MustCompile(`^(\w+[-./]\w+[-./]\d+)[ T_](\d\d?)[.-](\d\d)[.-](\d\d)(\D.*)?$`), "$1 $2:$3:$4$5"},
	{regexp.MustCompile(`^(\S+) (\d\d?)h(\d\d)$`), "$1 $2:$3"},
	{regexp.MustCompile(`^(\d{4})[年년] ?(\d\d?)[月월] ?(\d\d?)[日일] ?(.*)$`), "$1-$2-$3 $4"},
}

// dotNetDate is how PowerShell and .NET write a time in JSON, in milliseconds since 1970.
var dotNetDate = regexp.MustCompile(`^/Date\((\d{12,13})([+-]\d{4})?\)/$`)

// parseRare reads the forms that [parseStamp] does not.
func parseRare(cell string) (Stamp, bool) {
	if len(cell) < len("2024年1月1日") || len(cell) > 100 || !strings.ContainsAny(cell, "0123456789") {
		return Stamp{}, false
	}
	found := dotNetDate.FindStringSubmatch(cell)
	if found != nil {
		milliseconds, _ := strconv.ParseInt(found[1], 10, 64)
		return parseStamp(time.UnixMilli(milliseconds).UTC().Format(time.RFC3339Nano))
	}
	for _, r := range respellings {
		if r.form.MatchString(cell) {
			return parseStamp(r.form.ReplaceAllString(cell, r.usual))
		}
	}
	return Stamp{}, false
}
