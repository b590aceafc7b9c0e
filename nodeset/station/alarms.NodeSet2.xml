<?xml version="1.0" encoding="utf-8"?>
<!-- The types of urn:gaugectl:types that HMIs use. PLCs take no events, so their NodeSet leaves these out. -->
<UANodeSet xmlns="http://opcfoundation.org/UA/2011/03/UANodeSet.xsd" xmlns:uax="http://opcfoundation.org/UA/2008/02/Types.xsd">
  <NamespaceUris>
    <Uri>urn:gaugectl:types</Uri>
  </NamespaceUris>
  <Models>
    <Model ModelUri="urn:gaugectl:types" Version="1.0.0" PublicationDate="2026-12-20T00:00:00Z">
      <RequiredModel ModelUri="http://opcfoundation.org/UA/" Version="1.04" PublicationDate="2019-05-01T00:00:00Z" />
    </Model>
  </Models>
  <Aliases>
    <Alias Alias="HasSubtype">i=45</Alias>
  </Aliases>

  <UAObjectType NodeId="ns=1;s=StationAlarmType" BrowseName="1:StationAlarmType" IsAbstract="true">
    <DisplayName>StationAlarmType</DisplayName>
    <Description>Any alarm of this controller</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=10523</Reference>
    </References>
  </UAObjectType>
  <UAObjectType NodeId="ns=1;s=DeviceLostAlarmType" BrowseName="1:DeviceLostAlarmType">
    <DisplayName>DeviceLostAlarmType</DisplayName>
    <Description>A unit or meter does not answer</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">ns=1;s=StationAlarmType</Reference>
    </References>
  </UAObjectType>
  <UAObjectType NodeId="ns=1;s=AxisErrorAlarmType" BrowseName="1:AxisErrorAlarmType">
    <DisplayName>AxisErrorAlarmType</DisplayName>
    <Description>An axis reports an error of its gauge, cable or counter module</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">ns=1;s=StationAlarmType</Reference>
    </References>
  </UAObjectType>
  <UAObjectType NodeId="ns=1;s=GasAlarmType" BrowseName="1:GasAlarmType">
    <DisplayName>GasAlarmType</DisplayName>
    <Description>A gas detector's alarm level has been reached</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">ns=1;s=StationAlarmType</Reference>
    </References>
  </UAObjectType>
  <UAObjectType NodeId="ns=1;s=MeterFaultAlarmType" BrowseName="1:MeterFaultAlarmType">
    <DisplayName>MeterFaultAlarmType</DisplayName>
    <Description>A meter reports a fault of its own or of its sensor</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">ns=1;s=StationAlarmType</Reference>
    </References>
  </UAObjectType>
  <UAObjectType NodeId="ns=1;s=StoreAlarmType" BrowseName="1:StoreAlarmType">
    <DisplayName>StoreAlarmType</DisplayName>
    <Description>The controller cannot write to its data folder</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">ns=1;s=StationAlarmType</Reference>
    </References>
  </UAObjectType>
  <UAObjectType NodeId="ns=1;s=MasteringDueAlarmType" BrowseName="1:MasteringDueAlarmType">
    <DisplayName>MasteringDueAlarmType</DisplayName>
    <Description>A recipe passes no part until its gauges are mastered</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">ns=1;s=StationAlarmType</Reference>
    </References>
  </UAObjectType>
  <UAObjectType NodeId="ns=1;s=RecipeFileAlarmType" BrowseName="1:RecipeFileAlarmType">
    <DisplayName>RecipeFileAlarmType</DisplayName>
    <Description>A recipe file has a fault, and its last good version runs on</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">ns=1;s=StationAlarmType</Reference>
    </References>
  </UAObjectType>
  <UAObjectType NodeId="ns=1;s=ProcessDriftAlarmType" BrowseName="1:ProcessDriftAlarmType">
    <DisplayName>ProcessDriftAlarmType</DisplayName>
    <Description>A recipe's measurements show a process that is out of control</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">ns=1;s=StationAlarmType</Reference>
    </References>
  </UAObjectType>
  <UAObjectType NodeId="ns=1;s=ForwardingAlarmType" BrowseName="1:ForwardingAlarmType">
    <DisplayName>ForwardingAlarmType</DisplayName>
    <Description>Results cannot be forwarded to PostgreSQL or MQTT</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">ns=1;s=StationAlarmType</Reference>
    </References>
  </UAObjectType>
</UANodeSet>
