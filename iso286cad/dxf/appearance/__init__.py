"""How a drawing looks: the room that its texts take, and pictures of it."""
