package transport

import (
	"encoding/binary"
	"fmt"
	"time"

	"mapsim/stack/internal/transport/packet"
)

// DATA on a stream that was not agreed is acknowledged, reported and thrown away
// (RFC 9260, 6.5). pion acknowledges only what it keeps, so it is given a stand-in
// with the same TSN on the first stream past the agreed ones, the sink, whose
// messages Read passes over.

func (c *userConn) sink() uint16 { return c.info.InStreams }

func (c *userConn) openSink() error {
	c.behind = append(c.behind, false)
	if int(c.sink()) < len(c.streams) {
		return nil // open already, as one that we send on
	}
	stream, err := c.pion.OpenStream(c.sink(), ppidM3UA)
	if err != nil {
		return fmt.Errorf("open stream %d: %w", c.sink(), err)
	}
	_ = stream.SetReadDeadline(time.Unix(1, 0))
	c.streams = append(c.streams, stream)
	return nil
}

func (c *userConn) divert(chunk packet.Chunk, stream uint16) {
	c.send(packet.InvalidStream.In(packet.Error, binary.BigEndian.AppendUint32(nil, uint32(stream)<<16)))
	c.feed(chunk.StandIn(c.sink()))
}
