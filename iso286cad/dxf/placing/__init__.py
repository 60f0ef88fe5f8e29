"""Where new text goes. A *label* is a text where a layout shows it, and its *ink* the room that it takes."""
