"""Mail in and out: IMAP, the listener, MIME and the relay. Nothing here knows of contests."""
