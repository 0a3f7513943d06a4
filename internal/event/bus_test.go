package event

import (
	"slices"
	"testing"
)

func TestTopicDeliversInOrderUntilCancelled(t *testing.T) {
	var topic Topic[int]
	if topic.Active() {
		t.Fatal("active with no observer")
	}
	var got []int
	first := topic.Subscribe(func(n int) { got = append(got, n) })
	second := topic.Subscribe(func(n int) { got = append(got, -n) })
	topic.Publish(1)
	first()
	topic.Publish(2)
	second()
	topic.Publish(3)
	if want := []int{1, -1, -2}; !slices.Equal(got, want) || topic.Active() {
		t.Fatalf("got %v, active %v; want %v, inactive", got, topic.Active(), want)
	}
}
