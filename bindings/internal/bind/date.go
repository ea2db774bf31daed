package bind

import "time"

var dateLayouts = []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateTime, "2006-01-02 15:04", time.DateOnly}

// Date reads an argument such as "2024-03-14 10:00", which is in zone unless it has an offset.
func Date(text string, zone *time.Location) (date time.Time, ok bool) {
	for _, layout := range dateLayouts {
		date, err := time.ParseInLocation(layout, text, zone)
		if err == nil {
			return date, true
		}
	}
	return time.Time{}, false
}
