package node

import "mapsim/internal/trace"

// openCapture starts the capture file, unless one is open from before a restart.
func (n *Node) openCapture() error {
	c := n.Config.Pcap
	if c.File == "" || n.capture != nil {
		return nil
	}
	recorder, err := trace.NewRecorder(trace.RecorderConfig{Path: c.File, MaxSize: int64(c.MaxSize), MaxFiles: c.MaxFiles, IMSI: c.IMSI})
	if err != nil {
		return err
	}
	n.capture, n.stopCapture = recorder, n.Events.Frames.Subscribe(recorder.Observe)
	return nil
}

func (n *Node) closeCapture() error {
	if n.capture == nil {
		return nil
	}
	n.stopCapture()
	err := n.capture.Close()
	if dropped := n.capture.Dropped(); dropped > 0 {
		n.Log.Error("the capture is incomplete", "dropped", dropped)
	}
	return err
}

// CaptureLosses returns how many messages the capture file lacks, and the error
// that stopped it, if one did.
func (n *Node) CaptureLosses() (dropped uint64, err error) {
	if n.capture == nil {
		return 0, nil
	}
	return n.capture.Dropped(), n.capture.Err()
}
