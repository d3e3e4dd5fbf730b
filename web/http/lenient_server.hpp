// cpp-httplib answers 400 to a second `?` in a request's target. RFC 3986, section 3.4, allows it
// in a query, browsers leave it as it is, and SPARQL is full of them.
#pragma once

#include <memory>

namespace httplib {
class Server;
}

namespace rifd2rme {

/// A server that percent-encodes those question marks before the library reads them.
std::unique_ptr<httplib::Server> make_lenient_server();

}  // namespace rifd2rme
