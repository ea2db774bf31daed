// Package qos tells what classes of traffic see when they share a link, and what a
// policer or a shaper does to one.
//
// [Align] puts series, events and seeded paths of sources on one clock. On the result,
// [Traffic.Share] replays a [Link] under a [Discipline], and [Traffic.Capacity] finds the
// least capacity at which each class meets its own [Target].
//
// [Burst], [Rate] and [Curve] size a token bucket for measured traffic, and [SeriesOutput]
// and [EventsOutput] give what leaves a [Shaper].
//
// Buffers are unlimited and start empty, as in package link: overflow is the share of
// the time with more than a buffer's worth waiting.
package qos
