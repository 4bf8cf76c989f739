#pragma once

#include <memory>

namespace httplib {
class Server;
}

namespace roofyield::serve {

/// A server that gives each connection a thread, so that a slow client keeps nobody else waiting. It limits how many
/// are open, how long a request may take to arrive, and the size of its headers. Destroying it ends them.
std::unique_ptr<httplib::Server> make_server();

/// Lets the request that this thread is answering send so many more bytes than others may.
void allow_more_bytes(std::size_t count);

/// Says that the body of the request that this thread is answering has been read to its end. Otherwise the connection
/// is closed after the reply, since the rest would be taken for the next request.
void note_body_read();

}  // namespace roofyield::serve
