// Package fit finds the model that matches measured traffic.
//
// [FBM] fits fractional Brownian motion to a series of work per slot.
package fit
