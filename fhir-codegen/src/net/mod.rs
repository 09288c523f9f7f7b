//! HTTP, as registries and terminology servers are reached.
